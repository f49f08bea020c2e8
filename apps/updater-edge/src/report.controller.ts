import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { REPORT_PATH } from '@pawl/reports';
import type { FastifyRequest } from 'fastify';
import { ReportService } from './report.service.ts';

@Controller()
export class ReportController {
  constructor(private readonly reports: ReportService) {}

  @Post(REPORT_PATH)
  @HttpCode(204)
  report(@Req() request: FastifyRequest): Promise<void> {
    return this.reports.receive(request.raw);
  }
}
