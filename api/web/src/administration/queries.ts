import { graphql } from "../graphql/client";

graphql(`
  fragment ListedAccount on Account { name role createdAt }
`);

graphql(`
  fragment DatabaseAccess on Database { name visibility members backgrounds }
`);

export const AccountsAndAccess = graphql(`
  query AccountsAndAccess { accounts { ...ListedAccount } databases { ...DatabaseAccess } }
`);

export const AddAccount = graphql(`
  mutation AddAccount($name: String!, $role: AccountRole!, $password: String!) {
    addAccount(name: $name, role: $role, password: $password) { name }
  }
`);
