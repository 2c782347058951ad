"""The description of the editor's forms."""
