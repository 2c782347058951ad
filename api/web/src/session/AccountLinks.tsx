import { useMutation } from "@tanstack/react-query";
import { NavLink, useNavigate } from "react-router";
import { Button, ErrorMessage } from "../ui";
import { SignInLink } from "./AccessNotice";
import { signOut, useSession } from "./session";

/** The header's links to the account and to sign in or out. */
export function AccountLinks() {
  const { account, isSingleUser } = useSession();
  const navigate = useNavigate();
  // Goes home first, or the page would refetch its data without a session and fail.
  const mutation = useMutation({ onMutate: () => navigate("/"), mutationFn: signOut });
  if (isSingleUser) return null;
  return (
    <>
      <nav aria-label="Account" className="account-links">
        {account ? (
          <>
            <NavLink to="/account" title="Your account">
              <span className="visually-hidden">Your account: </span>
              {account}
            </NavLink>
            <Button disabled={mutation.isPending} onClick={() => mutation.mutate()}>
              Sign out
            </Button>
          </>
        ) : (
          <SignInLink className="" />
        )}
      </nav>
      {mutation.error && (
        <ErrorMessage message={`You are still signed in. ${mutation.error.message}`} />
      )}
    </>
  );
}
