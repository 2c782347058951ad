"""The built-in example: four ways to deliver a drink. Illustrative, and not for real studies."""
