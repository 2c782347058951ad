import { lazy } from "react";
import { Route, Routes } from "react-router";
import { HomePage } from "../home/HomePage";
import { ErrorBoundary } from "../layout/ErrorBoundary";
import { Layout } from "../layout/Layout";
import { NotFound } from "../layout/NotFound";

const ProcessPage = lazy(() => import("../process/ProcessPage"));
const FlowPage = lazy(() => import("../records/FlowPage"));
const TechnologyPage = lazy(() => import("../records/TechnologyPage"));
const SourcePage = lazy(() => import("../records/SourcePage"));
const RegionPage = lazy(() => import("../records/RegionPage"));
const LinksPage = lazy(() => import("../links/LinksPage"));
const ComparePage = lazy(() => import("../compare/ComparePage"));
const SystemPage = lazy(() => import("../systems/editor/SystemPage"));
const CurationPage = lazy(() => import("../curation/CurationPage"));
const DraftPage = lazy(() => import("../curation/review/DraftPage"));
const EditPage = lazy(() => import("../editor/EditPage"));
const InboxPage = lazy(() => import("../curation/drafts/InboxPage"));
const SignInPage = lazy(() => import("../session/SignInPage"));
const AccountPage = lazy(() => import("../account/AccountPage"));
const AdministrationPage = lazy(() => import("../administration/AdministrationPage"));
const GraphiqlPage = lazy(() => import("../graphiql/GraphiqlPage"));

/** The app's routes. The server lists the same paths, to answer any other with status 404. */
export function AppRoutes() {
  return (
    <Routes>
      <Route element={<Layout />}>
        <Route index element={<HomePage />} />
        <Route path="process/:tab?" element={<ProcessPage />} />
        <Route path="system" element={<SystemPage />} />
        <Route path="flow" element={<FlowPage />} />
        <Route path="technology" element={<TechnologyPage />} />
        <Route path="source" element={<SourcePage />} />
        <Route path="region" element={<RegionPage />} />
        <Route path="links" element={<LinksPage />} />
        <Route path="compare" element={<ComparePage />} />
        <Route path="curation/:tab?" element={<CurationPage />} />
        <Route path="draft" element={<DraftPage />} />
        <Route path="edit" element={<EditPage />} />
        <Route path="inbox" element={<InboxPage />} />
        <Route path="sign-in" element={<SignInPage />} />
        <Route path="account" element={<AccountPage />} />
        <Route path="administration" element={<AdministrationPage />} />
        <Route path="*" element={<NotFound />} />
      </Route>
      <Route
        path="graphql"
        element={
          <ErrorBoundary>
            <GraphiqlPage />
          </ErrorBoundary>
        }
      />
    </Routes>
  );
}
