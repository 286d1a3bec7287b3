NAME
ROWS
 N c
 L r
 E s
COLUMNS
 M 'MARKER' 'INTORG'
 x c 1 r 2
 M 'MARKER' 'INTEND'
 y s 3
RHS
 A r 2 c 1
 B r 5 s 7
RANGES
 A r 1
 B r 8
BOUNDS
 UP A y 3
 FX B y 8
 FR B idle
QSECTION c
 x x 2
ENDATA
