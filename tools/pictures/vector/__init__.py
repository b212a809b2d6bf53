"""SVG and PDF, drawn as pixels in a process of their own, which has limits on its time and memory."""
