"""The scenario document: one JSON object for files, links, presets, the command line and Python."""
