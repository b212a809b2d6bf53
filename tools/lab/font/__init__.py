"""The display's font as drawings, and the program that packs them for the board."""
