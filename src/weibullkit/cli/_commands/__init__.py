"""One module for each command or family of commands. Each is found and loaded at start-up."""
