"""One protocol and one table, through which every algorithm and peer is reached."""
