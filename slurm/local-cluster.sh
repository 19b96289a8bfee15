#!/bin/bash
# A real SLURM of two nodes on this machine, with every file in one folder and every daemon on loopback.
#
#   slurm/local-cluster.sh start FOLDER
#   source FOLDER/environment            # sbatch, squeue and the rest now reach it
#   slurm/local-cluster.sh stop FOLDER
#
# Where SLURM is not installed, Debian's packages are downloaded and unpacked into FOLDER. Installing them would
# enable system services; unpacking runs nothing and needs no root.
set -euo pipefail

fail() {
  echo "local-cluster.sh: $*" >&2
  exit 1
}

# await SECONDS COMMAND...
await() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

download_packages() {
  local missing
  missing=$(apt-get install --simulate --no-install-recommends munge slurmctld slurmd slurm-client |
    awk '$1 == "Inst" { print $2 }') || return
  (cd "$folder/packages" && xargs apt-get -qq download <<<"$missing")
}

unpack_packages() {
  mkdir -p "$folder/packages" "$root"
  if ! download_packages >"$folder/apt.log" 2>&1; then
    { apt-get -qq update && download_packages; } >>"$folder/apt.log" 2>&1 ||
      fail "cannot download SLURM; run apt-get update, or see $folder/apt.log"
  fi
  local package daemon
  for package in "$folder"/packages/*.deb; do dpkg --extract "$package" "$root"; done
  # Debian leaves these names to its installer.
  for daemon in "$root"/usr/sbin/*-wlm; do
    [[ ! -e $daemon ]] || ln -sf "$daemon" "${daemon%-wlm}"
  done
}

write_environment() {
  local libraries
  {
    if [[ -n $plugins ]]; then
      libraries=$plugins:$(dirname "$plugins")
      printf 'export PATH=%q:"$%s"\n' "$root/usr/bin:$root/usr/sbin" PATH
      printf 'export LD_LIBRARY_PATH=%q"$%s"\n' "$libraries" "{LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}"
    fi
    printf 'export SLURM_CONF=%q\n' "$folder/slurm.conf"
    echo 'export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo'
  } >"$folder/environment"
}

# The first of three free ports in a row, below those that the kernel hands out.
free_ports() {
  local port
  while true; do
    port=$((20000 + RANDOM % 10000))
    grep -Eqs "^ *[0-9]+: [0-9A-F]+:($(printf '%04X|%04X|%04X' $port $((port + 1)) $((port + 2)))) " \
      /proc/net/tcp /proc/net/tcp6 || break
  done
  echo "$port"
}

write_configuration() {
  local port
  port=$(free_ports)
  cat >"$folder/slurm.conf" <<EOF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
# A requeued job waits until its credential has expired.
AuthInfo=socket=$folder/munge.socket,cred_expire=5
${plugins:+PluginDir=$plugins}
PlugStackConfig=$folder/plugstack.conf
MailProg=/bin/true
StateSaveLocation=$folder/state
SlurmctldPidFile=$folder/slurmctld.own-pid
SlurmdPidFile=$folder/%n.own-pid
SlurmdSpoolDir=$folder/spool-%n
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=256
SchedulerParameters=sched_interval=1,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((port + 1)) CPUs=2 RealMemory=4096 MemSpecLimit=1024
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((port + 2)) CPUs=2 RealMemory=4096 MemSpecLimit=1024
PartitionName=main Nodes=n1,n2 Default=YES PriorityTier=1 GraceTime=1
PartitionName=urgent Nodes=n1,n2 PriorityTier=2 PreemptMode=OFF
EOF
}

# launch NAME COMMAND...
launch() {
  local name=$1
  shift
  setsid "$@" </dev/null >"$folder/$name.log" 2>&1 &
  echo $! >"$folder/$name.pid"
}

# Checks the environment too, since a process id is reused once its process has ended.
running() {
  [[ -f $folder/$1.pid ]] && grep -qszxF "SLURM_CONF=$folder/slurm.conf" "/proc/$(<"$folder/$1.pid")/environ"
}
stopped() { ! running "$1"; }
nodes_idle() { [[ $(sinfo --noheader --partition=main --format='%D %t' 2>/dev/null) == '2 idle' ]]; }
queue_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

start() {
  ! running slurmctld || fail "a cluster is running in $folder already"
  plugins=
  if ! PATH=$PATH:/usr/sbin hash munged slurmctld slurmd sbatch 2>/dev/null || [[ -d $root ]]; then
    [[ -d $root/usr ]] || unpack_packages
    plugins=$(dirname "$(find "$root" -name auth_munge.so)")
  fi
  write_environment
  write_configuration
  # shellcheck source=/dev/null
  source "$folder/environment"
  PATH=$PATH:/usr/sbin
  mkdir -p "$folder"/{state,spool-n1,spool-n2}
  (umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")

  trap stop EXIT
  launch munged munged --foreground --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
    --pid-file="$folder/munged.own-pid" --seed-file="$folder/munge.seed"
  await 60 test -S "$folder/munge.socket" || fail "munged did not start: see $folder/munged.log"
  launch slurmctld slurmctld -D -c
  for node in n1 n2; do launch $node slurmd -D -N $node -d "$(command -v slurmstepd)"; done
  await 120 nodes_idle || fail "the nodes did not come up: see the logs in $folder"
  trap - EXIT
  echo "SLURM is running; to use it: source $folder/environment"
}

stop() {
  if running slurmctld; then
    # shellcheck source=/dev/null
    source "$folder/environment"
    scancel --user="$(id -un)" && await 60 queue_empty || echo "local-cluster.sh: some jobs did not end" >&2
  fi
  for name in n1 n2 slurmctld munged; do
    ! running $name || kill "$(<"$folder/$name.pid")"
  done
  for name in n1 n2 slurmctld munged; do
    await 10 stopped $name || kill -KILL "$(<"$folder/$name.pid")"
    rm -f "$folder/$name.pid"
  done
}

[[ $# == 2 && ($1 == start || $1 == stop) ]] || fail "usage: local-cluster.sh start|stop FOLDER"
folder=$(realpath --canonicalize-missing "$2")
root=$folder/root
# slurm.conf cannot quote, and a socket's path is limited to 107 bytes.
[[ $folder =~ ^[A-Za-z0-9_./-]{1,70}$ ]] || fail "choose a folder with a short path of letters, digits and _.-"
"$1"
