"""Lets Optuna search for S3-FIFO's best setting on some traces. It needs `pip install optuna`.

Where `draws` spreads its settings evenly, this goes where earlier results were good. The best setting is
chosen and judged on the same traces, so try it on others before you trust its gain.
"""

import argparse
import sys

import arcsweep
import optuna

GENERATED = {"generate": "zipf", "objects": 20_000, "alpha": 0.8, "accesses": 100_000, "drift": 20}


def suggest(trial: optuna.Trial) -> dict[str, object]:
    setting: dict[str, object] = {
        "small": f"{trial.suggest_float('small', 0.01, 0.5, log=True):.4f}c",
        "history_size": f"{trial.suggest_float('history_size', 0.1, 4, log=True):.3f}c",
        "promote_hits": trial.suggest_int("promote_hits", 1, 3),
    }
    trial.set_user_attr("spelled", " ".join(f"{name}={value}" for name, value in setting.items()))
    return setting


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", nargs="*", help="trace files or patterns (default: a generated trace)")
    parser.add_argument("--size", default="10%", help="of the cache (default: 10%%)")
    parser.add_argument("--trials", type=int, default=40, help="settings to try (default: 40)")
    arguments = parser.parse_args()

    def miss_ratio(setting: dict[str, object]) -> float:
        # The traces are imported by the first call only.
        rows = arcsweep.run(
            traces=arguments.traces or GENERATED,
            policies={"name": "s3-fifo", **setting},
            sizes=[arguments.size],
            quiet=True,
        )
        return float(rows["miss_ratio"].mean())

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(direction="minimize", sampler=optuna.samplers.TPESampler(seed=1))
    try:
        print(f"defaults: miss ratio {miss_ratio({}):.2%}")
        study.optimize(lambda trial: miss_ratio(suggest(trial)), n_trials=arguments.trials)
    except (arcsweep.InputError, arcsweep.SweepError) as error:
        sys.exit(f"{parser.prog}: {error}")
    found = study.best_trial.user_attrs["spelled"]
    print(f"best of {len(study.trials)}: miss ratio {study.best_value:.2%} with {found}")


if __name__ == "__main__":
    main()
