"""Which rows are held out, and how much evidence rows that hang together are worth."""
