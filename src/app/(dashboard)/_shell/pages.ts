import {
  ArrowLeftRight,
  BellRing,
  Calculator,
  ChartColumn,
  House,
  Landmark,
  Layers,
  type LucideIcon,
  Puzzle,
  ReceiptText,
  Scale,
  ScrollText,
  Send,
  Settings,
  Store,
  Tag,
  Undo2,
  UserCheck,
  Users,
  Webhook,
} from "lucide-react";
import { useMe } from "@/components/signed-in";
import { can, type Permission } from "@/domain/permissions";

interface PageLink {
  href: string;
  label: string;
  icon: LucideIcon;
  needs?: Permission;
}

const GROUPS: Record<string, PageLink[]> = {
  "": [
    { href: "/", label: "Home", icon: House },
    { href: "/merchants", label: "Merchants", icon: Store },
    { href: "/approvals", label: "Approvals", icon: UserCheck },
  ],
  Money: [
    { href: "/invoices", label: "Invoices", icon: ReceiptText },
    { href: "/payments", label: "Payments", icon: Landmark },
    { href: "/credits", label: "Credits and refunds", icon: Undo2 },
    { href: "/reconciliation", label: "Reconciliation", icon: Scale },
    { href: "/reports", label: "Reports", icon: ChartColumn },
  ],
  Pricing: [
    { href: "/plans", label: "Plans", icon: Layers },
    { href: "/add-ons", label: "Add-ons", icon: Puzzle },
    { href: "/discounts", label: "Discount codes", icon: Tag },
    { href: "/exchange-rates", label: "Exchange rates", icon: ArrowLeftRight },
    { href: "/calculator", label: "Fee calculator", icon: Calculator },
  ],
  System: [
    { href: "/operations", label: "Operations", icon: Send },
    { href: "/webhooks", label: "Webhooks", icon: Webhook },
    { href: "/deliveries", label: "Deliveries", icon: BellRing },
    { href: "/audit", label: "Audit log", icon: ScrollText, needs: "audit:read" },
    { href: "/staff", label: "Staff", icon: Users, needs: "staff:manage" },
    { href: "/settings", label: "Settings", icon: Settings, needs: "settings:manage" },
  ],
};

/** The pages that the signed-in person's role may open. */
export function usePageGroups(): { heading: string; pages: PageLink[] }[] {
  const { role } = useMe();
  return Object.entries(GROUPS).map(([heading, pages]) => ({
    heading,
    pages: pages.filter(({ needs }) => !needs || can(role, needs)),
  }));
}
