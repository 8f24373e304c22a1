// Functions that the run calls and that may be missing from this build.
#pragma once
#pragma weak parameters_read
#pragma weak parameters_destroy
#pragma weak parameters_accepted
#pragma weak parameter_real
#pragma weak parameter_integer
#pragma weak parameter_text
#pragma weak parameter_flag
#pragma weak problem_create
#pragma weak problem_destroy
#pragma weak refinement_create
#pragma weak refinement_destroy
#pragma weak refinement_layout
#pragma weak holes_from_data
#pragma weak layout_equal
#pragma weak layout_destroy
#pragma weak layout_leaf_count
#pragma weak evolution_create
#pragma weak evolution_destroy
#pragma weak evolution_layout
#pragma weak evolution_fill
#pragma weak evolution_plan_steps
#pragma weak evolution_step
#pragma weak evolution_regrid
#pragma weak evolution_sample
#pragma weak evolution_work
