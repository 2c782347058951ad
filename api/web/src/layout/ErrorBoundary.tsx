import { Component, type ReactNode, Suspense } from "react";
import { ErrorMessage, Loading } from "../ui";

/** Shows a loading state while a lazy view loads, and a message if it throws. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  render() {
    if (!this.state.error) return <Suspense fallback={<Loading />}>{this.props.children}</Suspense>;
    return (
      <ErrorMessage
        message={`This view could not be shown: ${this.state.error.message}`}
        retry={() => window.location.reload()}
      />
    );
  }
}
