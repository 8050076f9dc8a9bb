"""Checking a learner's version of an exhibit: `typed`, `matching`, `following`, then `verdict`."""
