"""Heights: from tiles and rasters to a smooth profile of every road."""
