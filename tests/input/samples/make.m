% Writes the files from Octave in this folder: octave-cli make.m
save_header_format_string("# Created by Octave");
x = -2:0.25:2;
y = x;
[X, Y] = meshgrid(x, y);
q = 1 + X/2 + i*Y.^2/4;
note = "a string";
others = {1, {2, "b"}};
save -text ranges.txt note others q x y
save -hdf5 ranges.h5 note q x y
run = struct("q", reshape(q, [1 17 17]), "X", X, "Y", Y);
save -text structure.mat run
