"""The steps and input checks that the techniques share. Users call none of them."""
