// An ellipsoid with semi-axes 6000, 5000 and 4000 km, with 10-node cells: gmsh -3 ellipsoid.geo
SetFactory("OpenCASCADE");
DefineConstant[size = 1700];

Sphere(1) = {0, 0, 0, 5000};
Dilate {{0, 0, 0}, {1.2, 1, 0.8}} { Volume{1}; }
Physical Volume("body") = {1};

Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;
Mesh.OptimizeThreshold = 0.5;
