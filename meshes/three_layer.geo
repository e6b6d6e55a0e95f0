// An inner core, an outer core and a mantle, in km, with 10-node cells: gmsh -3 three_layer.geo
SetFactory("OpenCASCADE");
DefineConstant[size = 2800];

Sphere(1) = {0, 0, 0, 1221.5};
Sphere(2) = {0, 0, 0, 3480};
Sphere(3) = {0, 0, 0, 6371};
// The layers must share their interfaces. The fragments are numbered from the centre outwards.
BooleanFragments{ Volume{1, 2, 3}; Delete; }{}

Physical Volume("inner_core", 1) = {1};
Physical Volume("outer_core", 2) = {2};
Physical Volume("mantle", 3) = {3};
core() = Surface In BoundingBox{-3500, -3500, -3500, 3500, 3500, 3500};
core() -= Surface In BoundingBox{-1250, -1250, -1250, 1250, 1250, 1250};
Physical Surface("core_mantle_boundary", 4) = {core()};

// Gmsh fails on a sphere with fewer than about ten cells round it.
Mesh.MeshSizeFromCurvature = 10;
Mesh.MeshSizeMax = size;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
Mesh.OptimizeThreshold = 0.5;
