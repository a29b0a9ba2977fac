"""What a claims ledger says: its conventions, how far it can be trusted, and its known claims."""
