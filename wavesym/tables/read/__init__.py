"""Reading a user's own bank, however it was typed, pasted or saved."""
