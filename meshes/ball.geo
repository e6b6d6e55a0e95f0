// A ball of the Earth's radius, in km, with 10-node cells: gmsh -3 ball.geo
SetFactory("OpenCASCADE");
DefineConstant[size = 2500];

Sphere(1) = {0, 0, 0, 6371};
Physical Volume("ball") = {1};

Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;
Mesh.OptimizeThreshold = 0.5;
