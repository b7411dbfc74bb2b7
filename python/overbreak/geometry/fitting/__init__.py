"""From measured points to a wall: put them in order, drop strays, close gaps, find corners, smooth."""
