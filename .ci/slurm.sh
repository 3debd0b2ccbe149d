# shellcheck shell=bash
# Sourced from the root of the checkout. Starts a one-node Slurm on loopback for the tests, and stops it when the shell ends.
# It has no authentication, so it is for a throwaway machine only.

if ! PATH="$PATH:/usr/sbin" command -v slurmctld slurmd > /dev/null || ! command -v sbatch > /dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurmctld slurmd slurm-client
fi

slurm_folder=$(mktemp -d)
slurm_host=$(hostname -s)
slurm_port=$((20000 + 2 * (RANDOM % 5000)))
mkdir "$slurm_folder/state" "$slurm_folder/spool"
cat > "$slurm_folder/slurm.conf" << CONF
ClusterName=test
SlurmctldHost=$slurm_host(127.0.0.1)
SlurmctldPort=$slurm_port
SlurmdPort=$((slurm_port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$slurm_folder/state
SlurmdSpoolDir=$slurm_folder/spool
SlurmctldPidFile=$slurm_folder/slurmctld.pid
SlurmdPidFile=$slurm_folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$slurm_host NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
export SLURM_CONF="$slurm_folder/slurm.conf"

/usr/sbin/slurmctld -D > "$slurm_folder/slurmctld.log" 2>&1 &
slurm_daemons=("$!")
/usr/sbin/slurmd -D -N "$slurm_host" > "$slurm_folder/slurmd.log" 2>&1 &
slurm_daemons+=("$!")

stop_slurm() {
    kill "${slurm_daemons[@]}" 2> /dev/null || true
    wait "${slurm_daemons[@]}" 2> /dev/null || true
    rm -rf "$slurm_folder"
}
trap stop_slurm EXIT

slurm_is_idle() { [ "$(sinfo --noheader --format=%t 2> /dev/null)" = idle ]; }
for _ in $(seq 60); do
    if slurm_is_idle; then break; fi
    sleep 0.5
done

if ! slurm_is_idle; then
    tail -n 30 "$slurm_folder"/*.log >&2
    echo "Slurm did not start." >&2
    return 1
fi

# The tests submit to this cluster alone, never to one that a user's machine happens to reach.
export DTR_TEST_SLURM=1
