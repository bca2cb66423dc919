"""Monte Carlo counts of crossings. Nothing here uses Rice's formula, so each checks the other.

A simulation has two halves. A *plan* is worked out once, in NumPy: the time steps, and tables of
all that is the same for every trajectory. A *kernel*, which numba compiles, draws trajectories
through those tables and adds up their crossings. Start reading at `ensemble`, which joins the two.

    Method     What it does                            Plan                    Kernel
    auto       Exact steps, with every crossing found  auto_plan               auto_kernel
    gjf        The paper's integrator                  gjf_plan, duffing_plan  gjf_kernel
    path       Whole paths against a threshold         path_plan               path_kernel
    spectrum   Sums of sinusoids, as splines           spectral_plan           spectral_kernel
    resetting  Paths that are sent back to the start   resetting_plan          resetting_kernel

`sampling` and `paths` draw paths at given times, without a kernel.

These words have one meaning throughout.

    block   512 trajectories that are stepped side by side, each in a *lane* of the arrays.
    batch   The blocks that one call of a kernel does. A *bundle* is a list of batches.
    bin     An interval of time for which a count is reported. It holds one or more *steps*.
    piece   A step, or a part of one that comes from halving it `depth` times.
    height  A position, measured upwards from a level.
    flow    The matrix that takes a state across a step, without force or noise.
    root    The lower triangular matrix that turns standard normals into a given covariance.
    bridge  The law of a path between two known states.

The state is (x, y): the position and the velocity. Under coloured noise it is (x, y, z), where z is
the noise itself. Independent standard normals are written g0, g1 and g2.
"""
