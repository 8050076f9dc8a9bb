"""The chapters' explorers, a module to a chapter or two."""
