import { redirect } from "next/navigation";
import { PageTitle } from "@/components/page-title";
import { requestContext } from "@/server/api/request-context";
import { SignInForm } from "./sign-in-form";

/** Where to go after signing in. Only a path on this site is accepted, so that a link cannot redirect elsewhere. */
function ownPath(next: unknown): string {
  return typeof next === "string" && /^\/(?![/\\])[!-~]*$/.test(next) ? next : "/";
}

export default async function SignInPage({
  searchParams,
}: {
  searchParams: Promise<Record<string, unknown>>;
}) {
  const { next, error } = await searchParams;
  const { staff, config } = await requestContext();
  if (staff) redirect(ownPath(next));
  return (
    <>
      <PageTitle>Sign in</PageTitle>
      <h1 className="font-semibold text-lg">Sign in</h1>
      <SignInForm
        next={ownPath(next)}
        singleSignOn={config.oidc?.name}
        refusal={error ? String(error) : undefined}
      />
      <p className="text-muted text-xs">
        {config.mode === "demo"
          ? "The demo's logins were printed when it started, and are in demo.json in its data folder."
          : "Forgotten your password? An admin can give you a link to set a new one."}
      </p>
    </>
  );
}
