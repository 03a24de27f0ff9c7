"""Real processes, forked from one that has already imported everything."""

import itertools
import multiprocessing
import os
import signal

from django import db

from reports import documents

FORK = multiprocessing.get_context("fork")


def together(*jobs):
    """Runs each in a process of its own, from the same moment, and gives their exit codes."""
    db.connections.close_all()
    start = FORK.Barrier(len(jobs))
    processes = [FORK.Process(target=lambda job=job: (start.wait(), job())) for job in jobs]
    for process in processes:
        process.start()
    for process in processes:
        process.join(240)
        process.kill()
    return [process.exitcode for process in processes]


def killed_at(step, job):
    """`job`, with a SIGKILL at that step: before a render, a signature, a write or a commit, or after a commit."""

    def doomed():
        steps = itertools.count()

        def reach():
            if next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        def before(function):
            return lambda *args: (reach(), function(*args))[1]

        def before_writes(execute, sql, *args):
            return (before(execute) if sql.startswith(("INSERT", "UPDATE", "DELETE")) else execute)(sql, *args)

        commit = before(db.connection.commit)
        db.connection.commit = lambda: (commit(), reach())
        documents.render, documents.sign = before(documents.render), before(documents.sign)
        with db.connection.execute_wrapper(before_writes):
            job()

    return doomed
