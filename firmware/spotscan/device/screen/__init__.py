"""What the display shows, and how that reaches a 128x64 OLED."""
