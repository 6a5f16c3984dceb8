"""What all parts share: argument checks, flat sweeps, tables, files and progress bars."""
