"""What is declared once: datasets, tables, items, lines, settings, parameters and the folder."""
