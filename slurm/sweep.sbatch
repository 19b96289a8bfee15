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

if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  command+=(--shard "$SLURM_ARRAY_TASK_ID/$shards")
fi

# A rank that is bound to one core would run all its threads there.
if [[ $launcher == srun ]]; then
  # srun does not inherit the job's --cpus-per-task.
  launch=(srun --mpi=pmix --kill-on-bad-exit --cpu-bind=none
    ${SLURM_CPUS_PER_TASK:+"--cpus-per-task=$SLURM_CPUS_PER_TASK"})
else
  launch=(mpirun --bind-to none)
  ((EUID != 0)) || launch+=(--allow-run-as-root)
fi

# Both launchers pass SIGUSR1 on to the ranks, and sweep then saves and stops.
# shellcheck disable=SC2317 # The traps call it.
stop_sweep() { kill -USR1 "${launched:-}" 2>/dev/null; }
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
preempted() { scontrol show job "$SLURM_JOB_ID" | grep -Eq '(^| )(PreemptTime=[0-9]|JobState=PREEMPTED)'; }

if ((status != 0)) && { $warned || preempted; }; then
  if ((${SLURM_RESTART_COUNT:-0} < requeues)); then
    echo "sweep: requeueing job $SLURM_JOB_ID, which will go on where it stopped" >&2
    scontrol requeue "$SLURM_JOB_ID"
  else
    echo "sweep: no requeue is left (of $requeues); submit the job again to go on" >&2
  fi
fi
exit "$status"
