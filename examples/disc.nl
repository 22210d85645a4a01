g3 1 1 0	# minimize x + 2 y subject to x^2 + y^2 <= 5; the optimum is -5 at (-1, -2)
 2 1 1 0 0	# variables, constraints, objectives, ranges, equalities
 1 0	# nonlinear constraints, objectives
 0 0	# network constraints
 2 0 0	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# discrete variables
 2 2	# nonzeros in the Jacobian, the gradient
 0 0	# longest names
 0 0 0 0 0	# common expressions
C0
o0
o5
v0
n2
o5
v1
n2
O0 0
n0
x2
0 1
1 0.5
r
1 5
b
3
3
k1
1
J0 2
0 0
1 0
G0 2
0 1
1 2
