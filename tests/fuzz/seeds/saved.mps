NAME
ROWS
 N c
 E sum
 L cut
COLUMNS
 line c 1 cut -2
 alpha c 1 sum 1
 alpha_0 sum -1 cut -1
BOUNDS
 LO alpha -1e10
 LO alpha_0 -1e10
ENDATA
