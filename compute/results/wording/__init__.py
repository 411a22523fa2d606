"""Results in words and tables, for the command, the pages and the conclusion alike."""
