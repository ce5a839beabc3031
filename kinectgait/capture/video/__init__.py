"""Ordinary cameras: video files, from a phone for example, and webcams."""
