"""Neuhaus (2004): claims not yet reported and claims not yet settled, estimated apart."""
