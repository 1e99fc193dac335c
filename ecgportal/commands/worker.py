import os
from argparse import ArgumentParser, Namespace

from ecgportal.commands import CommandError, start_django


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--queue", choices=["live", "bulk"], help="take only this queue (default: both)")
    parser.add_argument("--concurrency", type=int, default=2, help="processes (default: %(default)s)")


def run(args: Namespace) -> int:
    if not os.environ.get("REDIS_URL"):
        raise CommandError("set REDIS_URL. Without Redis no worker is needed: the keeper runs the jobs.")
    start_django()
    from analysis.jobs import NICENESS
    from ecgportal.celery import app

    os.nice(NICENESS)
    options = [f"--queues={args.queue or 'live,bulk'}", f"--concurrency={args.concurrency}"]
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=WARNING"]
    app.worker_main(["--quiet", "worker", *options, *quiet])
    return 0
