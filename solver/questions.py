"""Doubts about input whose answer would change the plan. All of them are asked at once."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from solver.errors import InputError


class Question(NamedTuple):
    text: str  # with the file and the place
    answers: Mapping[str, str]  # by the options that give it, when each is the right one

    def __str__(self) -> str:
        choices = (f"{options} {meaning}".strip() for options, meaning in self.answers.items())
        return f"{self.text}; add {', or '.join(choices)}"


class OpenQuestions(InputError):
    def __init__(self, questions: Sequence[Question]) -> None:
        count = [f"{len(questions)} things need an answer:"] if questions[1:] else []
        super().__init__("\n  ".join([*count, *map(str, questions)]))
        self.questions = questions

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.questions,), self.__dict__

    @property
    def first_answers(self) -> str:
        """Options for a shell, which together settle all."""
        return " ".join(dict.fromkeys(next(iter(each.answers)) for each in self.questions))


_questions: ContextVar[dict[str, Question]] = ContextVar("questions")


@contextmanager
def asking() -> Iterator[None]:
    """Raises the block's questions. They come before its faults, which they may have caused."""
    questions: dict[str, Question] = {}
    token = _questions.set(questions)
    try:
        yield
    except InputError:
        if not questions:
            raise
    finally:
        _questions.reset(token)
    if questions:
        raise OpenQuestions(list(questions.values()))


def ask(text: str, answers: Mapping[str, str]) -> None:
    """The caller goes on as if the first answer were given, so that all questions are found."""
    _questions.get()[text] = Question(text, answers)


def require_answers() -> None:
    """Ends the block of `asking` if it has questions, so that none waits for a server."""
    if _questions.get():
        raise InputError("there are open questions")
