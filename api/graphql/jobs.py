"""Work that goes on in the background."""

import strawberry

from api.graphql.fields import resolver
from api.graphql.mirror import mirror
from api.services import jobs
from api.services.importing import ImportReport

mirror(jobs.JobState)


@strawberry.type(description="Why a job failed.")
class JobError:
    code: str = strawberry.field(description="The same code that a GraphQL error would carry.")
    message: str = strawberry.field(description="The cause and the remedy.")


@strawberry.type(description="Long work, such as an import from POST /imports?wait=false.")
class Job:
    job: strawberry.Private[jobs.Job]
    id: str = strawberry.field(description="Its id.")
    state: jobs.JobState = strawberry.field(description="How far it has come.")
    stage: str = strawberry.field(description="What it is doing now, in words.")
    progress: float | None = strawberry.field(
        description="How much of that stage is done, from 0 to 1. Null where that is not known."
    )

    @classmethod
    def of(cls, job: jobs.Job) -> "Job":
        return cls(job=job, id=job.id, state=job.state, stage=job.doing, progress=job.fraction)

    @resolver("Why it failed, if it did.")
    def error(self) -> JobError | None:
        error = self.job.error
        return JobError(code=error.code, message=str(error)) if error else None

    @resolver("Its report, if it is an import and is done.", mirror(ImportReport | None))
    def import_report(self) -> ImportReport | None:
        return self.job.outcome if isinstance(self.job.outcome, ImportReport) else None
