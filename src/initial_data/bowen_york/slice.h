// Our slice with punctures in it: the extrinsic curvature of Bowen and York, Phys. Rev. D 21, 2047
// (1980), and one part of the conformal factor for each hole.
#pragma once

#include "initial_data/cmc/cmc.h"

// Gives described data the tensor, the symmetries and the parts that their punctures call for.
void bowen_york_create_parts(CmcData *data);

// For data that add to the holes' tensor: that tensor, the shells that the holes need, and new
// series with other shells in place of the parts' own.
void bowen_york_tensor(const CmcData *data, const Real x[3], TransverseTensor *tensor);
ShellWidth bowen_york_shell_width;
void bowen_york_create_series(CmcData *data, ShellWidth *width);
