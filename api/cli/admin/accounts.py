"""Commands for accounts, tokens and access."""

import sys
from typing import Annotated

import typer

from cradlegraph.graph_model.records.access import AccountRole, Visibility
from ..core import call, options
from ..core.commands import Commands
from ..core.terminal import say, show, show_answer, show_list

app = Commands()
account = Commands("Manage who can sign in.")
token = Commands("Manage API tokens.")
app.add_typer(account, name="account")
app.add_typer(token, name="token")
Name = Annotated[str, typer.Argument(metavar="NAME", help="The account's name.")]


def _read_password() -> str:
    """Asks for a password. It is never an argument, which others on the machine can read."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@account.command("add")
def add_account(
    name: Name,
    role: Annotated[
        AccountRole | None,
        typer.Option(case_sensitive=False, help="Default: administrator first, and then member."),
    ] = None,
) -> None:
    """Make an account. Its password is asked for, or read from standard input."""
    from cradlegraph.api.services.admin import accounts

    password = _read_password()
    with call.workspace() as workspace:
        is_first = not accounts.list_accounts(workspace)
        default = AccountRole.ADMINISTRATOR if is_first else AccountRole.MEMBER
        added = accounts.add_account(workspace, name, role or default, password)
    show(f'Made the account "{added.name}", with the role {added.role}.')
    if is_first:
        say("The web server now asks everyone to sign in. `cradlegraph access` opens a database.")


@account.command("list")
def list_accounts(as_json: options.Json = False) -> None:
    """List the accounts."""
    from cradlegraph.api.services.admin import accounts

    items = call.run(accounts.list_accounts)
    rows = [(item.name, item.role, item.created_at) for item in items]
    none = "There are no accounts, so a server on loopback needs no sign-in."
    show_list("accounts", items, ("Name", "Role", "Made"), rows, none, as_json)


@account.command("role")
def set_role(
    name: Name, role: Annotated[AccountRole, typer.Argument(case_sensitive=False, metavar="ROLE")]
) -> None:
    """Make an account a member, a provider, a validator or an administrator."""
    from cradlegraph.api.services.admin import accounts

    show(f'"{call.run(accounts.set_role, name, role).name}" now has the role {role}.')


@account.command("password")
def reset_password(name: Name) -> None:
    """Give an account a new password, and end its sessions."""
    from cradlegraph.api.services.admin import accounts

    password = _read_password()
    show(f'"{call.run(accounts.reset_password, name, password).name}" has a new password.')


@account.command("delete")
def delete_account(name: Name) -> None:
    """Delete an account with its sessions and tokens."""
    from cradlegraph.api.services.admin import accounts

    show(f'Deleted the account "{call.run(accounts.delete_account, name).name}".')


@token.command("add")
def add_token(
    name: Name,
    label: Annotated[str, typer.Option(help="What it is for.")] = "",
    days: Annotated[
        float | None, typer.Option(help="How long it lasts. Default: until revoked.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Make a token that acts as an account, and print it this once."""
    from cradlegraph.api.services.admin import accounts

    added = call.run(accounts.add_token, label, days, name)
    show_answer(added, as_json, added.secret)
    if not as_json:
        say(f"Its id is {added.token.id}. Send it as `Authorization: Bearer ...`.")


@token.command("list")
def list_tokens(as_json: options.Json = False) -> None:
    """List the tokens, without their secrets."""
    from cradlegraph.api.services.admin import accounts

    tokens = call.run(accounts.list_tokens)
    header = ("Id", "Account", "Expires", "Label")
    rows = [(item.id, item.account, item.expires_at, item.label) for item in tokens]
    show_list("tokens", tokens, header, rows, "There are no tokens.", as_json)


@token.command("revoke")
def revoke_token(token_id: Annotated[str, typer.Argument(metavar="ID", help="Its id.")]) -> None:
    """Revoke a token."""
    from cradlegraph.api.services.admin import accounts

    show(f'Revoked a token of "{call.run(accounts.revoke_token, token_id).account}".')


@app.command()
def access(
    database: options.Database = None,
    visibility: Annotated[
        Visibility | None, typer.Option(case_sensitive=False, help="What others may see of it.")
    ] = None,
    add: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="An account that joins. May be repeated."),
    ] = None,
    remove: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="One that leaves. May be repeated.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Show or set who may see a database."""
    from cradlegraph.api.services.admin import accounts

    with call.workspace() as workspace:
        state = accounts.set_access(workspace, database, visibility, add or (), remove or ())
        members, view = accounts.members_of(workspace, state), workspace.view()
    show_answer(
        {"database": state.name, "visibility": state.visibility, "members": members},
        as_json,
        f'"{state.name}" is {state.visibility}. Members: {", ".join(members) or "none"}.',
    )
    for name in view.with_backgrounds(state.name)[1:]:
        if (other := view.databases[name]).visibility is not Visibility.PUBLIC:
            say(
                f'It links into "{name}", which is {other.visibility}. '
                "No one sees more of it than of that."
            )
