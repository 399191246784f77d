"""Published simulation studies, rerun."""
