"""Stage 3: a table becomes a triangle, claims, an ELT, a YELT or a curve."""
