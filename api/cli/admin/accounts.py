"""Commands for accounts, tokens and access."""

import sys
from typing import Annotated

import typer

from cradlegraph.api.cli.core import options
from cradlegraph.api.cli.core.commands import Commands
from cradlegraph.api.cli.core.terminal import say, show, show_json, show_list, workspace
from cradlegraph.graph_model.records.access import AccountRole, Visibility

app = Commands()
account = Commands("Manage who can sign in.")
token = Commands("Manage API tokens.")
app.add_typer(account, name="account")
app.add_typer(token, name="token")
Name = Annotated[str, typer.Argument(metavar="NAME", help="The account's name.")]


def _password() -> str:
    """Never an argument, which others on the machine can read."""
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

    password = _password()
    with workspace() as opened:
        is_first = not accounts.list_accounts(opened)
        usual = AccountRole.ADMINISTRATOR if is_first else AccountRole.MEMBER
        made = accounts.add_account(opened, name, role or usual, password)
    show(f'Made the account "{made.name}", with the role {made.role}.')
    if is_first:
        say("The web server now asks everyone to sign in. `cradlegraph access` opens a database.")


@account.command("list")
def list_accounts(as_json: options.Json = False) -> None:
    """List the accounts."""
    from cradlegraph.api.services.admin import accounts

    with workspace() as opened:
        found = accounts.list_accounts(opened)
    show_list(
        "accounts",
        found,
        ("Name", "Role", "Made"),
        lambda own: (own.name, own.role, own.created_at),
        none="There are no accounts, so a server on loopback needs no sign-in.",
        as_json=as_json,
    )


@account.command("role")
def set_role(
    name: Name, role: Annotated[AccountRole, typer.Argument(case_sensitive=False, metavar="ROLE")]
) -> None:
    """Make an account a member, a provider, a validator or an administrator."""
    from cradlegraph.api.services.admin import accounts

    with workspace() as opened:
        show(f'"{accounts.set_role(opened, name, role).name}" now has the role {role}.')


@account.command("password")
def reset_password(name: Name) -> None:
    """Give an account a new password, and end its sessions."""
    from cradlegraph.api.services.admin import accounts

    password = _password()
    with workspace() as opened:
        show(f'"{accounts.reset_password(opened, name, password).name}" has a new password.')


@account.command("delete")
def delete_account(name: Name) -> None:
    """Delete an account with its sessions and tokens."""
    from cradlegraph.api.services.admin import accounts

    with workspace() as opened:
        show(f'Deleted the account "{accounts.delete_account(opened, name).name}".')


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

    with workspace() as opened:
        made = accounts.add_token(opened, label, days, name)
    if as_json:
        show_json(made)
        return
    show(made.secret)
    say(f"Its id is {made.token.id}. Send it as `Authorization: Bearer ...`.")


@token.command("list")
def list_tokens(as_json: options.Json = False) -> None:
    """List the tokens, without their secrets."""
    from cradlegraph.api.services.admin import accounts

    with workspace() as opened:
        found = accounts.list_tokens(opened)
    show_list(
        "tokens",
        found,
        ("Id", "Account", "Expires", "Label"),
        lambda own: (own.id, own.account, own.expires_at, own.label),
        none="There are no tokens.",
        as_json=as_json,
    )


@token.command("revoke")
def revoke_token(token_id: Annotated[str, typer.Argument(metavar="ID", help="Its id.")]) -> None:
    """Revoke a token."""
    from cradlegraph.api.services.admin import accounts

    with workspace() as opened:
        show(f'Revoked a token of "{accounts.revoke_token(opened, token_id).account}".')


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

    with workspace() as opened:
        state = accounts.set_access(opened, database, visibility, add or (), remove or ())
        members, view = accounts.members_of(opened, state), opened.view()
    if as_json:
        show_json({"database": state.name, "visibility": state.visibility, "members": members})
    else:
        show(f'"{state.name}" is {state.visibility}. Members: {", ".join(members) or "none"}.')
    for name in view.with_backgrounds(state.name)[1:]:
        if (other := view.databases[name]).visibility is not Visibility.PUBLIC:
            say(
                f'It links into "{name}", which is {other.visibility}. '
                "No one sees more of it than of that."
            )
