"""How an action ends: taken, or refused."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec

from weibull_core.errors import WindfitError
from weibull_core.workspace.model import Refusal, Workspace

P = ParamSpec("P")


def refusable(
    title: str,
) -> Callable[[Callable[Concatenate[Workspace, P], Workspace]], Callable[Concatenate[Workspace, P], Workspace]]:
    """The action is refused under this title if it raises, or if it leaves the site that is shown without a fit."""

    def decorate(
        action: Callable[Concatenate[Workspace, P], Workspace],
    ) -> Callable[Concatenate[Workspace, P], Workspace]:
        @wraps(action)
        def attempt(workspace: Workspace, /, *args: P.args, **kwargs: P.kwargs) -> Workspace:
            try:
                outcome = action(_without_messages(workspace), *args, **kwargs)
                if outcome.sites:
                    _ = outcome.analysis
            except WindfitError as failure:
                return refused(workspace, Refusal(title, str(failure)))
            return outcome

        return attempt

    return decorate


def _without_messages(workspace: Workspace) -> Workspace:
    """But data that were refused wait to be corrected or dismissed."""
    refusal = workspace.refusal
    return replace(workspace, refusal=refusal if refusal and refusal.site else None, remark="")


def refused(workspace: Workspace, refusal: Refusal) -> Workspace:
    return replace(workspace, refusal=refusal, remark="")


def dismiss(workspace: Workspace) -> Workspace:
    return replace(workspace, refusal=None, remark="")
