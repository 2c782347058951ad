"""Accounts, tokens and access. Signing in is at POST /session."""

from typing import Annotated

import strawberry

from cradlegraph.graph_model.records.access import Account, AccountRole, Token, Visibility
from ..services.admin import accounts
from ..services.admin.accounts import NewToken
from .core.context import Info
from .core.fields import DatabaseName, argument, resolver
from .core.mirror import mirror
from .databases import Database

mirror(AccountRole)
AccountName = Annotated[str, argument("The account's name.")]
Role = Annotated[AccountRole, argument("What it may do.")]
Password = Annotated[str, argument("At least 12 characters.")]


@strawberry.type(description="Whoever this request is from.")
class Viewer:
    name: str | None = strawberry.field(description="Null if they have not signed in.")
    role: AccountRole = strawberry.field(
        description="ADMINISTRATOR with no name is the only user of a server that has no accounts."
    )


@strawberry.type
class AccountQueries:
    @resolver("Whoever this request is from.")
    def viewer(self, info: Info) -> Viewer:
        viewer = info.context.workspace.viewer
        return Viewer(name=viewer.name or None, role=viewer.role)

    @resolver("Every account, by name. For administrators.", mirror(tuple[Account, ...] | None))
    async def accounts(self, info: Info) -> list[Account]:
        return await info.context.call(accounts.list_accounts, info.context.workspace)

    @resolver("Your tokens or, for an administrator, all.", mirror(tuple[Token, ...] | None))
    async def tokens(self, info: Info) -> list[Token]:
        return await info.context.call(accounts.list_tokens, info.context.workspace)


@strawberry.type
class AccountMutations:
    @resolver(
        "Makes an account. The first is an administrator, and ends open use.", mirror(Account)
    )
    async def add_account(
        self, info: Info, name: AccountName, role: Role, password: Password
    ) -> Account:
        return await info.context.write(accounts.add_account, name, role, password)

    @resolver("Gives an account another role.", mirror(Account))
    async def set_role(self, info: Info, name: AccountName, role: Role) -> Account:
        return await info.context.write(accounts.set_role, name, role)

    @resolver("Gives an account a new password, and ends its sessions.", mirror(Account))
    async def reset_password(self, info: Info, name: AccountName, password: Password) -> Account:
        return await info.context.write(accounts.reset_password, name, password)

    @resolver("Changes your own password, and ends your other sessions.", mirror(Account))
    async def change_password(
        self,
        info: Info,
        current: Annotated[str, argument("Your password until now.")],
        password: Password,
    ) -> Account:
        return await info.context.write(accounts.change_password, current, password)

    @resolver("Deletes an account with its sessions and tokens.", mirror(Account))
    async def delete_account(self, info: Info, name: AccountName) -> Account:
        return await info.context.write(accounts.delete_account, name)

    @resolver("Makes an API token that acts as your account.", mirror(NewToken))
    async def add_token(
        self,
        info: Info,
        label: Annotated[str, argument("What it is for.")] = "",
        days: Annotated[float | None, argument("How long it lasts. Null: until revoked.")] = None,
    ) -> NewToken:
        return await info.context.write(accounts.add_token, label, days)

    @resolver("Revokes one of your tokens or, for an administrator, any.", mirror(Token))
    async def revoke_token(
        self, info: Info, id: Annotated[str, argument("The token's id.")]
    ) -> Token:
        return await info.context.write(accounts.revoke_token, id)

    @resolver("Sets who may see a database. For administrators.")
    async def set_access(
        self,
        info: Info,
        database: DatabaseName = None,
        visibility: Annotated[Visibility | None, argument("Null: as it is.")] = None,
        add: Annotated[list[str] | None, argument("Accounts that join it.")] = None,
        remove: Annotated[list[str] | None, argument("Accounts that leave it.")] = None,
    ) -> Database:
        service = accounts.set_access
        state = await info.context.write(service, database, visibility, add or (), remove or ())
        return Database.of(state)
