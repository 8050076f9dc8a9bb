"""Reserves split between claims that have been reported and claims that have not."""
