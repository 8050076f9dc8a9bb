"""What people run: the command, the two forms, marking, worksheets and the ledger."""
