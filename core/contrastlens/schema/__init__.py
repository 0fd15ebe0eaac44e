"""What a value means, whichever way it arrives."""
