"""Reads what runs have logged, with h5py alone."""

import h5py

from command import table


def logged(path="results/trial.h5"):
    """By instance, label and replication, each row's name, iteration, evaluation and value."""
    with h5py.File(path) as file:
        if "logs" not in file:
            return {}
    runs, logs, names = table("runs", path), table("logs", path), table("log_names", path)["name"]
    instances, labels = table("instances", path)["name"], table("algorithms", path)["label"]
    rows = list(zip((names[number] for number in logs["name"]), logs["iteration"],
                    logs["evaluation"], logs["value"]))
    return {(instances[run["instance"]], labels[run["algorithm"]], run["replication"]):
            rows[run["log_start"]:run["log_start"] + run["log_count"]]
            for run in (dict(zip(runs, values)) for values in zip(*runs.values()))
            if run["log_count"]}
