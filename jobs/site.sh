# Everything that depends on the cluster. Edit it here, or set the same variables in
# ~/.config/cqwave/site.sh (or the file that CQWAVE_SITE names), which is read afterwards.
# shellcheck shell=bash disable=SC2034

# jobs/submit passes these to sbatch. Empty leaves the cluster's default.
partition=
account=
sbatch_options=() # such as (--qos=long --constraint=skylake)

# Each job loads these: the ones that cqwave was built with.
modules=() # such as (gcc openmpi fftw hdf5 scalapack)

# What starts the ranks: (mpirun) where MPI lacks SLURM's PMIx.
launcher=(srun --mpi=pmix)

# Empty takes the cqwave that was built or installed with this folder, or else the one on the PATH.
program=

# The most times that a reference run requeues itself.
most_requeues=100
