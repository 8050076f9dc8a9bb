"""Ledger checks, exercises, worked steps and practice questions."""
