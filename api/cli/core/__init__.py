"""What all commands share: declaring them, their options and their output."""
