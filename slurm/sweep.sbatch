#!/bin/bash
# Runs a sweep as a SLURM job. `sweep submit` fills in this script's settings; by hand, edit them or say
#
#   sbatch --nodes=4 --time=2:00:00 sweep.sbatch --grid grid.toml
#
# In an array (--array=1-8) each task runs one shard, and `sweep merge` joins them.

# --- settings
#SBATCH --job-name=arcsweep
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
launcher=mpirun # or srun
requeues=10
shards=${SLURM_ARRAY_TASK_COUNT:-1}
command=(sweep "$@")
# --- end of settings

job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  # The last task's own number is that of the whole array.
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  command+=(--shard "$SLURM_ARRAY_TASK_ID/$shards")
fi

# A rank that is bound to one core would run all its threads there.
if [[ $launcher == srun ]]; then
  # srun does not inherit the job's --cpus-per-task.
  launch=(srun --mpi=pmix --kill-on-bad-exit --cpu-bind=none
    ${SLURM_CPUS_PER_TASK:+"--cpus-per-task=$SLURM_CPUS_PER_TASK"})
elif [[ $(mpirun --version 2>&1) =~ Open\ ?(MPI|RTE) ]]; then
  launch=(mpirun --bind-to none)
  ((EUID != 0)) || launch+=(--allow-run-as-root)
else
  # MPICH binds nothing unless told to; Intel MPI does.
  export I_MPI_PIN=${I_MPI_PIN:-off}
  launch=(mpirun)
fi

# On SIGUSR1 to any rank, sweep saves and stops. Intel MPI's mpirun does not pass that signal on, so it goes
# straight to this job's ranks on this node, and to the launcher only if there are none.
export ARCSWEEP_JOB=$job.$$
# shellcheck disable=SC2317 # The traps call it.
stop_sweep() {
  local process ranks=()
  for process in /proc/[0-9]*; do
    if [[ $(<"$process/comm") == sweep ]] && grep -qzxF "ARCSWEEP_JOB=$ARCSWEEP_JOB" "$process/environ"; then
      ranks+=("${process#/proc/}")
    fi
  done
  kill -USR1 "${ranks[@]:-${launched:-}}"
} 2>/dev/null
warned=false
trap 'warned=true; stop_sweep' USR1
trap stop_sweep TERM

# Bash runs a trap only once a foreground command has ended, but at once during `wait`, which it cuts short.
"${launch[@]}" "${command[@]}" &
launched=$!
while kill -0 "$launched" 2>/dev/null; do wait "$launched"; done
wait "$launched"
status=$?

# SIGTERM also comes from scancel, after which a job must stay cancelled.
preempted() { scontrol show job "$job" | grep -Eq '(^| )(PreemptTime=[0-9]|JobState=PREEMPTED)'; }

if ((status != 0)) && { $warned || preempted; }; then
  if ((${SLURM_RESTART_COUNT:-0} < requeues)); then
    echo "sweep: requeueing job $job, which will go on where it stopped" >&2
    scontrol requeue "$job"
  else
    echo "sweep: no requeue is left (of $requeues); submit the job again to go on" >&2
  fi
fi
exit "$status"
