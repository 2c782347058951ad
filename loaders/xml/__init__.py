"""Safe, lenient and lossless reading of XML, for every format that uses it."""
