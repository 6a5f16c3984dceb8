"""What all parts share: argument checks, tables, files, warnings and progress bars."""
