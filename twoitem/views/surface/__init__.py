"""The cost rate π over both periods: in 3-D, as a contour map and in cross-sections."""
