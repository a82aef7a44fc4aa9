//! Nodes, weights, sums and error bounds. Nothing here knows of formulas.
