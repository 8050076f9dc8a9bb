"""Tables, charts and widgets."""
