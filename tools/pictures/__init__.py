"""Picture files: loading them, finding the codes in them, and drawing what the reader saw."""
