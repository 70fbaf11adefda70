"""Which files of a folder are records, and what the files beside them say about them."""
