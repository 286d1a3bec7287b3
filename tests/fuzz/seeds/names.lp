min
 5 x(-1) + f(00:00,a-b)#0 + g[1
\* constant term = 5 *\
st
c(0:0): x(-1) >= 4
c(0:0): f(00:00,a-b)#0 >= 1
end
